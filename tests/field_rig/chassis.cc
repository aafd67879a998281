// A four-wheeled vehicle in MuJoCo, with the wheel-speed loop that a drive-by-wire kit would have.
#include <mujoco/mujoco.h>

#include <algorithm>
#include <cstdio>

namespace {

constexpr int kWheels = 4;

struct Chassis {
  mjModel* model;
  mjData* data;
  double held_torque[kWheels] = {};
};

}  // namespace

extern "C" {

// `heights` run from 0 to 1, row 0 being the south edge.
Chassis* chassis_open(const char* xml_file, const float* heights) {
  char error[500] = "";
  mjModel* model = mj_loadXML(xml_file, nullptr, error, sizeof error);
  if (model == nullptr) return std::fprintf(stderr, "%s\n", error), nullptr;
  std::copy_n(heights, model->nhfielddata, model->hfield_data);
  return new Chassis{model, mj_makeData(model)};
}

void chassis_close(Chassis* chassis) {
  mj_deleteData(chassis->data);
  mj_deleteModel(chassis->model);
  delete chassis;
}

// Actuators 0 to 3 drive the wheels; any further ones steer. `state` gets the body's position (3),
// quaternion (4), world velocity (3) and own angular velocity (3), then each actuated joint's
// speed (wheels) or angle (steering).
void chassis_step(Chassis* chassis, int steps, const double* targets, double gain,
                  double most_torque, double* state) {
  const mjModel* model = chassis->model;
  mjData* data = chassis->data;
  const auto joint = [&](int actuator) { return model->actuator_trnid[2 * actuator]; };
  for (int step = 0; step < steps; ++step) {
    for (int k = 0; k < kWheels; ++k) {
      const double push = gain * (targets[k] - data->qvel[model->jnt_dofadr[joint(k)]]);
      double& held = chassis->held_torque[k];
      held = std::clamp(held + 4 * push * model->opt.timestep, -most_torque, most_torque);
      data->ctrl[k] = std::clamp(push + held, -most_torque, most_torque);
    }
    std::copy(targets + kWheels, targets + model->nu, data->ctrl + kWheels);
    mj_step(model, data);
  }
  state = std::copy_n(data->qvel, 6, std::copy_n(data->qpos, 7, state));
  for (int k = 0; k < model->nu; ++k) {
    state[k] = k < kWheels ? data->qvel[model->jnt_dofadr[joint(k)]]
                           : data->qpos[model->jnt_qposadr[joint(k)]];
  }
}
}
