/* How the port's parts share the chip, and what they offer each other. */
#ifndef LUXRIG_PICO_H
#define LUXRIG_PICO_H

#include "luxrig.h"
#include "rp2040.h"

#define SYSTEM_HZ 128000000u
#define ADC_HZ 48000000u

enum { PIN_TX = 0, PIN_RX = 1, PIN_LED = 16, PIN_ADC = 26 };
enum { DMA_SAMPLES, DMA_LEVELS, DMA_RECEIVE, DMA_TRANSMIT };

int main(void);

void clocks_init(void);

/* Interrupts every millisecond, which is also what wakes the main loop. */
void tick_init(void);
void tick_interrupt(void);

/* The line to the host: uart.c or usb_serial.c, whichever is linked. */
void line_init(void);
/* Whether bytes are waiting to be read, or any were written since the last call. */
bool line_active(void);
void line_interrupt(void);

void player_init(void);
void player_hold(uint16_t level);
void player_prepare(const lux_burst *burst);
void player_start(void);
/* Keeps the DMA fed. It must be called every 4 ms at the fastest rate. */
void player_progress(lux_progress *progress);

void recorder_init(void);
void recorder_stop(void);
void recorder_prepare(const lux_burst *burst);
void recorder_start(void);
void recorder_progress(lux_progress *progress);
void recorder_interrupt(void);

#endif
