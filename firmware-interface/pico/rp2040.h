/* The registers that this port uses, under their names in the RP2040 datasheet. */
#ifndef LUXRIG_RP2040_H
#define LUXRIG_RP2040_H

#include <stdint.h>

#define REG(address) (*(volatile uint32_t *)(address))
/* Aliases of a peripheral's register that set or clear bits atomically. */
#define SET(reg) REG((uintptr_t) & (reg) + 0x2000)
#define CLEAR(reg) REG((uintptr_t) & (reg) + 0x3000)

#define CLK_REF_CTRL REG(0x40008030)
#define CLK_REF_SELECTED REG(0x40008038)
#define CLK_SYS_CTRL REG(0x4000803C)
#define CLK_SYS_DIV REG(0x40008040)
#define CLK_SYS_SELECTED REG(0x40008044)
#define CLK_PERI_CTRL REG(0x40008048)
#define CLK_USB_CTRL REG(0x40008054)
#define CLK_ADC_CTRL REG(0x40008060)
#define CLK_ENABLE (1u << 11)
#define CLK_REF_SRC_XOSC 2u
#define CLK_SYS_SRC_REF 0u
#define CLK_SYS_SRC_AUX 1u

#define RESETS_RESET REG(0x4000C000)
#define RESETS_DONE REG(0x4000C008)
#define RESET_ADC (1u << 0)
#define RESET_DMA (1u << 2)
#define RESET_IO_BANK0 (1u << 5)
#define RESET_PADS_BANK0 (1u << 8)
#define RESET_PLL_SYS (1u << 12)
#define RESET_PLL_USB (1u << 13)
#define RESET_PWM (1u << 14)
#define RESET_TIMER (1u << 21)
#define RESET_UART0 (1u << 22)
#define RESET_USBCTRL (1u << 24)

#define GPIO_CTRL(pin) REG(0x40014004 + 8 * (pin))
#define GPIO_FUNC_UART 2u
#define GPIO_FUNC_PWM 4u

#define PAD(pin) REG(0x4001C004 + 4 * (pin))
#define PAD_SCHMITT (1u << 1)
#define PAD_PUE (1u << 3)
#define PAD_IE (1u << 6)
#define PAD_OD (1u << 7)

#define XOSC_CTRL REG(0x40024000)
#define XOSC_STATUS REG(0x40024004)
#define XOSC_STARTUP REG(0x4002400C)
#define XOSC_RANGE_1_15MHZ 0xAA0u
#define XOSC_ENABLE (0xFABu << 12)
#define XOSC_STABLE (1u << 31)

#define PLL_SYS 0x40028000u
#define PLL_USB 0x4002C000u
#define PLL_CS(pll) REG((pll) + 0x0)
#define PLL_PWR(pll) REG((pll) + 0x4)
#define PLL_FBDIV_INT(pll) REG((pll) + 0x8)
#define PLL_PRIM(pll) REG((pll) + 0xC)
#define PLL_LOCK (1u << 31)
#define PLL_PD (1u << 0)
#define PLL_POSTDIVPD (1u << 3)
#define PLL_VCOPD (1u << 5)

#define UART_DR REG(0x40034000)
#define UART_IBRD REG(0x40034024)
#define UART_FBRD REG(0x40034028)
#define UART_LCR_H REG(0x4003402C)
#define UART_CR REG(0x40034030)
#define UART_DMACR REG(0x40034048)
#define UART_FEN (1u << 4)
#define UART_WLEN_8 (3u << 5)
#define UART_UARTEN (1u << 0)
#define UART_TXE (1u << 8)
#define UART_RXE (1u << 9)
#define UART_RXDMAE (1u << 0)
#define UART_TXDMAE (1u << 1)

#define ADC_CS REG(0x4004C000)
#define ADC_FCS REG(0x4004C008)
#define ADC_FIFO REG(0x4004C00C)
#define ADC_DIV REG(0x4004C010)
#define ADC_EN (1u << 0)
#define ADC_START_MANY (1u << 3)
#define ADC_READY (1u << 8)
#define ADC_FCS_EN (1u << 0)
#define ADC_FCS_DREQ_EN (1u << 3)
#define ADC_FCS_EMPTY (1u << 8)
#define ADC_FCS_OVER (1u << 11)
#define ADC_FCS_THRESH(count) ((count) << 24)

#define PWM_DIV(slice) REG(0x40050004 + 0x14 * (slice))
#define PWM_CTR(slice) REG(0x40050008 + 0x14 * (slice))
#define PWM_CC(slice) REG(0x4005000C + 0x14 * (slice))
#define PWM_TOP(slice) REG(0x40050010 + 0x14 * (slice))
#define PWM_EN REG(0x400500A0)

#define TIMER_ALARM0 REG(0x40054010)
#define TIMER_RAWL REG(0x40054028)
#define TIMER_INTR REG(0x40054034)
#define TIMER_INTE REG(0x40054038)

#define WATCHDOG_TICK REG(0x4005802C)
#define WATCHDOG_TICK_ENABLE (1u << 9)

#define DMA_READ_ADDR(channel) REG(0x50000000 + 0x40 * (channel))
#define DMA_WRITE_ADDR(channel) REG(0x50000004 + 0x40 * (channel))
#define DMA_TRANS_COUNT(channel) REG(0x50000008 + 0x40 * (channel))
#define DMA_AL1_CTRL(channel) REG(0x50000010 + 0x40 * (channel))
#define DMA_AL1_TRANS_COUNT_TRIG(channel) REG(0x5000001C + 0x40 * (channel))
#define DMA_DBG_CTDREQ(channel) REG(0x50000800 + 0x40 * (channel))
#define DMA_INTE0 REG(0x50000404)
#define DMA_INTS0 REG(0x5000040C)
#define DMA_INTE1 REG(0x50000414)
#define DMA_INTS1 REG(0x5000041C)
#define DMA_CHAN_ABORT REG(0x50000444)
/* Enabled, paced by a request, and chained to itself, which means to nothing. */
#define DMA_PACED(channel, dreq) (1u | (channel) << 11 | (dreq) << 15)
#define DMA_HALFWORDS (1u << 2)
#define DMA_INCR_READ (1u << 4)
#define DMA_INCR_WRITE (1u << 5)
#define DMA_READ_RING(address_bits) (DMA_INCR_READ | (address_bits) << 6)
#define DMA_WRITE_RING(address_bits) (DMA_INCR_WRITE | (address_bits) << 6 | 1u << 10)
#define DMA_BUSY (1u << 24)
#define DREQ_UART0_TX 20u
#define DREQ_UART0_RX 21u
#define DREQ_PWM_WRAP(slice) (24u + (slice))
#define DREQ_ADC 36u

/* The USB controller's memory. Its index of an endpoint is twice the number, plus 1 for OUT. */
#define USB_RAM ((volatile uint8_t *)0x50100000)
#define USB_RAM_BYTES 4096u
#define USB_EP_CONTROL(index) REG(0x50100000 + 4 * (index))
#define USB_BUFFER_CONTROL(index) REG(0x50100080 + 4 * (index))
#define USB_EP_ENABLE (1u << 31)
#define USB_EP_INTERRUPT_EACH_BUFFER (1u << 29)
#define USB_EP_TYPE(type) ((type) << 26)
#define USB_BUFFER_LENGTH 0x3FFu
#define USB_BUFFER_AVAILABLE (1u << 10)
#define USB_BUFFER_STALL (1u << 11)
#define USB_BUFFER_DATA1 (1u << 13)
#define USB_BUFFER_FULL (1u << 15)

#define USB_ADDR_ENDP REG(0x50110000)
#define USB_MAIN_CTRL REG(0x50110040)
#define USB_SIE_CTRL REG(0x5011004C)
#define USB_SIE_STATUS REG(0x50110050)
#define USB_BUFF_STATUS REG(0x50110058)
#define USB_EP_STALL_ARM REG(0x50110068)
#define USB_MUXING REG(0x50110074)
#define USB_PWR REG(0x50110078)
#define USB_INTE REG(0x50110090)
#define USB_CONTROLLER_EN (1u << 0)
#define USB_PULLUP_EN (1u << 16)
#define USB_EP0_INT_1BUF (1u << 29)
#define USB_SETUP_REC (1u << 17)
#define USB_BUS_RESET (1u << 19)
#define USB_TO_PHY (1u << 0)
#define USB_SOFTCON (1u << 3)
#define USB_VBUS_DETECT_FORCED (3u << 2)
#define USB_INT_BUFF_STATUS (1u << 4)
#define USB_INT_BUS_RESET (1u << 12)
#define USB_INT_SETUP_REQ (1u << 16)

#define NVIC_ISER REG(0xE000E100)
#define NVIC_ICER REG(0xE000E180)
#define NVIC_ISPR REG(0xE000E200)
#define NVIC_ICPR REG(0xE000E280)
#define NVIC_IPR(irq) REG(0xE000E400 + (irq) / 4 * 4)
#define NVIC_LOWEST_PRIORITY(irq) (0xC0u << (irq) % 4 * 8)
#define SCB_VTOR REG(0xE000ED08)
enum { IRQ_TIMER_0 = 0, IRQ_USBCTRL = 5, IRQ_DMA_0 = 11, IRQ_DMA_1 = 12 };

static inline void interrupts_off(void) { __asm__ volatile("cpsid i" ::: "memory"); }

static inline void interrupts_on(void) { __asm__ volatile("cpsie i" ::: "memory"); }

static inline void wait_for_interrupt(void) { __asm__ volatile("wfi" ::: "memory"); }

static inline void release_from_reset(uint32_t blocks) {
  CLEAR(RESETS_RESET) = blocks;
  while ((RESETS_DONE & blocks) != blocks) {
  }
}

/* An abort can raise the channel's interrupt (erratum RP2040-E13), so mask that first. */
static inline void dma_abort(unsigned channel) {
  DMA_CHAN_ABORT = 1u << channel;
  while (DMA_AL1_CTRL(channel) & DMA_BUSY) {
  }
}

#endif
