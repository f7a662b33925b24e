/* From the second-stage loader to main. */
#include "pico.h"

#define EXCEPTIONS 16

typedef void (*handler)(void);

extern uint32_t ram_image[], ram_start[], ram_end[], bss_start[], bss_end[], stack_top[];

void reset(void);

/* A pad in reset is an input with a pull-down, so the LED goes dark. */
__attribute__((section(".reset"))) static void fault(void) {
  SET(RESETS_RESET) = RESET_IO_BANK0 | RESET_PADS_BANK0;
  for (;;) {
  }
}

__attribute__((section(".flash_vectors"), used)) static const struct {
  uint32_t *stack;
  handler reset, nmi, hard_fault;
} first_vectors = {stack_top, reset, fault, fault};

/* An empty entry lacks the Thumb bit, so taking it ends in the hard fault handler. */
__attribute__((section(".vectors"), aligned(256))) static const handler vectors[EXCEPTIONS + 32] = {
    [2] = fault,
    [3] = fault,
    [EXCEPTIONS + IRQ_TIMER_0] = tick_interrupt,
    [EXCEPTIONS + IRQ_DMA_0] = recorder_interrupt,
    [EXCEPTIONS + IRQ_USBCTRL] = line_interrupt,
    [EXCEPTIONS + IRQ_DMA_1] = line_interrupt,
};

__attribute__((section(".reset"))) void reset(void) {
  /* A debugger restarts only the processor, and would leave the LED and the DMA running. */
  NVIC_ICER = UINT32_MAX;
  SET(RESETS_RESET) = RESET_IO_BANK0 | RESET_PADS_BANK0 | RESET_PWM | RESET_DMA | RESET_ADC |
                      RESET_UART0 | RESET_TIMER | RESET_USBCTRL;
  NVIC_ICPR = UINT32_MAX;

  const uint32_t *from = ram_image;
  for (uint32_t *to = ram_start; to != ram_end; to++) {
    *to = *from++;
  }
  for (uint32_t *to = bss_start; to != bss_end; to++) {
    *to = 0;
  }
  SCB_VTOR = (uintptr_t)vectors;
  interrupts_on();
  main();
}
