/* One 12 MHz crystal feeds both PLLs, so levels and samples cannot drift apart. */
#include "pico.h"

#define CRYSTAL_HZ 12000000u
/* In units of 256 cycles: 6 ms, since some boards' crystals need more than the usual 1 ms. */
#define CRYSTAL_STARTUP 282u

/* The VCO runs at 12 MHz times feedback, which must be from 750 to 1,600 MHz. */
static void start_pll(uint32_t pll, uint32_t feedback, uint32_t post1, uint32_t post2) {
  PLL_CS(pll) = 1;
  PLL_FBDIV_INT(pll) = feedback;
  CLEAR(PLL_PWR(pll)) = PLL_PD | PLL_VCOPD;
  while (!(PLL_CS(pll) & PLL_LOCK)) {
  }
  PLL_PRIM(pll) = post1 << 16 | post2 << 12;
  CLEAR(PLL_PWR(pll)) = PLL_POSTDIVPD;
}

static void wait_for_system_source(uint32_t source) {
  while (CLK_SYS_SELECTED != 1u << source) {
  }
}

void clocks_init(void) {
  XOSC_STARTUP = CRYSTAL_STARTUP;
  XOSC_CTRL = XOSC_ENABLE | XOSC_RANGE_1_15MHZ;
  while (!(XOSC_STATUS & XOSC_STABLE)) {
  }

  /* Nothing may run from a PLL while it is reset, or from an auxiliary source while it changes. */
  CLEAR(CLK_PERI_CTRL) = CLK_ENABLE;
  CLEAR(CLK_ADC_CTRL) = CLK_ENABLE;
  CLEAR(CLK_USB_CTRL) = CLK_ENABLE;
  CLEAR(CLK_SYS_CTRL) = CLK_SYS_SRC_AUX;
  wait_for_system_source(CLK_SYS_SRC_REF);
  CLK_REF_CTRL = CLK_REF_SRC_XOSC;
  while (CLK_REF_SELECTED != 1u << CLK_REF_SRC_XOSC) {
  }

  SET(RESETS_RESET) = RESET_PLL_SYS | RESET_PLL_USB;
  release_from_reset(RESET_PLL_SYS | RESET_PLL_USB);
  _Static_assert(CRYSTAL_HZ * 128 / 6 / 2 == SYSTEM_HZ, "PLL_SYS");
  start_pll(PLL_SYS, 128, 6, 2);
  _Static_assert(CRYSTAL_HZ * 100 / 5 / 5 == ADC_HZ, "PLL_USB");
  start_pll(PLL_USB, 100, 5, 5);

  /* Auxiliary source 0 is PLL_SYS for clk_sys, clk_sys for clk_peri, and PLL_USB for clk_adc and
   * clk_usb. */
  CLK_SYS_DIV = 1u << 8;
  CLK_SYS_CTRL = CLK_SYS_SRC_REF;
  CLK_PERI_CTRL = 0;
  CLK_ADC_CTRL = 0;
  CLK_USB_CTRL = 0;
  CLK_SYS_CTRL = CLK_SYS_SRC_AUX;
  wait_for_system_source(CLK_SYS_SRC_AUX);
  CLK_PERI_CTRL = CLK_ENABLE;
  CLK_ADC_CTRL = CLK_ENABLE;
  CLK_USB_CTRL = CLK_ENABLE;

  /* The timer counts these ticks as microseconds. */
  WATCHDOG_TICK = WATCHDOG_TICK_ENABLE | CRYSTAL_HZ / 1000000;
}
