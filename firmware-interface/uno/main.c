#include "port.h"

int main(void) {
  lux_uno_setup();
  for (;;) {
    lux_uno_loop();
  }
}
