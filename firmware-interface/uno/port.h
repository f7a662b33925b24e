#ifndef LUXRIG_UNO_PORT_H
#define LUXRIG_UNO_PORT_H

#ifdef __cplusplus
extern "C" {
#endif

/* Takes over the three timers, the ADC and the UART. */
void lux_uno_setup(void);

/* Polls the core, and sleeps if nothing is under way. */
void lux_uno_loop(void);

#ifdef __cplusplus
}
#endif

#endif
