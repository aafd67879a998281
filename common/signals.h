#pragma once

namespace screeway {

// Turns SIGINT, SIGTERM and SIGHUP into a request to stop, so that the program can tidy up.
void CatchStopSignals();
bool StopRequested();

}  // namespace screeway
