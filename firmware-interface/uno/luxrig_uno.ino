// luxrig's firmware as an Arduino sketch. It takes over the timers and the UART, so millis(),
// delay() and Serial cannot be used beside it. Options are in luxrig_config.h.
#include "port.h"

void setup() { lux_uno_setup(); }

void loop() { lux_uno_loop(); }
