# Hills, a meadow, boulders, trees, a pond, a walker, and a cul-de-sac that points at the goal.
terrain: demo.asc
start: {x: 15, y: 75, heading_deg: -30}
goals: [{x: 220, y: 85}]
obstacles:
# The cul-de-sac is deeper than the sensor sees.
- {shape: box, x: 140, y: 98, length: 80, width: 0.6, height: 2}
- {shape: box, x: 140, y: 62, length: 80, width: 0.6, height: 2}
- {shape: box, x: 180, y: 80, length: 36.6, width: 0.6, height: 2, yaw_deg: 90}
# Boulders
- {shape: cylinder, x: 42, y: 74, radius: 1.3, height: 1.2}
- {shape: cylinder, x: 50, y: 88, radius: 0.9, height: 0.8}
- {shape: cylinder, x: 63, y: 66, radius: 1.1, height: 1.5}
- {shape: cylinder, x: 72, y: 81, radius: 1.4, height: 1.0}
- {shape: cylinder, x: 86, y: 71, radius: 0.7, height: 0.6}
- {shape: cylinder, x: 84, y: 101, radius: 1.2, height: 1.4}
- {shape: cylinder, x: 128, y: 110, radius: 1.0, height: 0.9}
- {shape: cylinder, x: 131, y: 49, radius: 1.3, height: 1.1}
- {shape: cylinder, x: 160, y: 53, radius: 0.8, height: 0.7}
- {shape: cylinder, x: 205, y: 78, radius: 1.2, height: 1.3}
# Trees: a trunk, and a crown to drive under.
- {shape: cylinder, x: 158, y: 109, radius: 0.3, height: 5}
- {shape: cylinder, x: 158, y: 109, radius: 4, height: 3, base: 5}
- {shape: cylinder, x: 192, y: 104, radius: 0.25, height: 4.5}
- {shape: cylinder, x: 192, y: 104, radius: 3.5, height: 3, base: 4.5}
plants: [{x: 66, y: 74, radius: 20, height: 0.5, density: 3}]
water: [{x: 200, y: 92, radius: 5}, {x: 196, y: 62, radius: 6}]
# Somebody walks to and fro across the mouth of the cul-de-sac.
movers: [{path: [{x: 95, y: 60}, {x: 95, y: 100}], speed: 1.3, repeats: true}]
