/* The RP2040's USB controller as a device, with one buffer for each endpoint. */
#include "usb.h"

#define CONTROL_BUFFER 0x100u
#define FIRST_DATA_BUFFER 0x180u

static bool next_is_data1[ENDPOINT_INDICES];
static bool configured;

static unsigned buffer_offset(unsigned endpoint) {
  return endpoint < NOTIFY_IN ? CONTROL_BUFFER : FIRST_DATA_BUFFER + endpoint * USB_PACKET_BYTES;
}

void usb_connect(void) {
  release_from_reset(RESET_USBCTRL);
  for (unsigned i = 0; i < USB_RAM_BYTES; i++) {
    USB_RAM[i] = 0;
  }
  USB_MUXING = USB_TO_PHY | USB_SOFTCON;
  /* A Pico does not wire VBUS to the controller. */
  USB_PWR = USB_VBUS_DETECT_FORCED;
  USB_MAIN_CTRL = USB_CONTROLLER_EN;
  USB_INTE = USB_INT_BUFF_STATUS | USB_INT_BUS_RESET | USB_INT_SETUP_REQ;
  /* The recorder's interrupt cannot wait for a packet to be copied. */
  NVIC_IPR(IRQ_USBCTRL) = NVIC_LOWEST_PRIORITY(IRQ_USBCTRL);
  NVIC_ISER = 1u << IRQ_USBCTRL;
  USB_SIE_CTRL = USB_EP0_INT_1BUF | USB_PULLUP_EN;
}

volatile uint8_t *usb_buffer(unsigned endpoint) { return USB_RAM + buffer_offset(endpoint); }

void usb_arm(unsigned endpoint, unsigned length) {
  const uint32_t control = length | (endpoint % 2 == 0 ? USB_BUFFER_FULL : 0) |
                           (next_is_data1[endpoint] ? USB_BUFFER_DATA1 : 0);
  next_is_data1[endpoint] = !next_is_data1[endpoint];
  /* The controller runs on a slower clock, and must see the other bits before AVAILABLE. */
  USB_BUFFER_CONTROL(endpoint) = control;
  __asm__ volatile(".rept 12\n nop\n .endr" ::: "memory");
  USB_BUFFER_CONTROL(endpoint) = control | USB_BUFFER_AVAILABLE;
}

/* A finished buffer stays in BUFF_STATUS until the interrupt has dealt with it. */
bool usb_can_arm(unsigned endpoint) {
  return configured &&
         !(USB_BUFFER_CONTROL(endpoint) & (USB_BUFFER_AVAILABLE | USB_BUFFER_STALL)) &&
         !(USB_BUFF_STATUS & 1u << endpoint);
}

unsigned usb_received(unsigned endpoint) {
  return USB_BUFFER_CONTROL(endpoint) & USB_BUFFER_LENGTH;
}

void usb_restart(unsigned endpoint, bool data1) {
  USB_BUFFER_CONTROL(endpoint) = 0;
  next_is_data1[endpoint] = data1;
}

void usb_stall(unsigned endpoint) {
  /* Endpoint 0 stalls only while it is armed to, which the next SETUP packet ends. */
  if (endpoint < NOTIFY_IN) {
    SET(USB_EP_STALL_ARM) = 1u << endpoint;
  }
  USB_BUFFER_CONTROL(endpoint) = USB_BUFFER_STALL;
}

bool usb_is_stalled(unsigned endpoint) { return USB_BUFFER_CONTROL(endpoint) & USB_BUFFER_STALL; }

static void enable(unsigned endpoint, uint32_t type) {
  usb_restart(endpoint, false);
  USB_EP_CONTROL(endpoint) = configured ? USB_EP_ENABLE | USB_EP_INTERRUPT_EACH_BUFFER |
                                              USB_EP_TYPE(type) | buffer_offset(endpoint)
                                        : 0;
}

void usb_configure(bool on) {
  configured = on;
  enable(NOTIFY_IN, INTERRUPT);
  enable(DATA_IN, BULK);
  enable(DATA_OUT, BULK);
}

bool usb_is_configured(void) { return configured; }
