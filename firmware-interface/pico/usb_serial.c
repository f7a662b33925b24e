/* The line to the host as a USB serial port. The interrupt moves packets to and from two rings. */
#include "usb.h"

#define RING_BYTES 2048u

static volatile uint8_t incoming[RING_BYTES], outgoing[RING_BYTES];
/* Counts of bytes, which wrap. */
static volatile uint32_t arrived, taken, written, transmitted;
static uint32_t written_when_asked;
static bool last_packet_was_full;

void line_init(void) { usb_connect(); }

static void raise_interrupt(void) { NVIC_ISPR = 1u << IRQ_USBCTRL; }

static void receive_packet(void) {
  const volatile uint8_t *packet = usb_buffer(DATA_OUT);
  uint32_t place = arrived;
  for (unsigned left = usb_received(DATA_OUT); left > 0; left--) {
    incoming[place++ % RING_BYTES] = *packet++;
  }
  arrived = place;
}

/* A host's read ends only at a short packet, so an empty one follows a last full one. */
static void transmit_packet(void) {
  uint32_t place = transmitted;
  const uint32_t waiting = written - place;
  const unsigned count = waiting < USB_PACKET_BYTES ? waiting : USB_PACKET_BYTES;
  if (count > 0 || last_packet_was_full) {
    volatile uint8_t *packet = usb_buffer(DATA_IN);
    for (unsigned left = count; left > 0; left--) {
      *packet++ = outgoing[place++ % RING_BYTES];
    }
    transmitted = place;
    last_packet_was_full = count == USB_PACKET_BYTES;
    usb_arm(DATA_IN, count);
  }
}

void line_interrupt(void) {
  /* The status is read first, so that a transfer's last packet is handled before the next SETUP. */
  const uint32_t status = USB_SIE_STATUS & (USB_SETUP_REC | USB_BUS_RESET);
  const uint32_t finished = USB_BUFF_STATUS;
  USB_SIE_STATUS = status;
  USB_BUFF_STATUS = finished;
  if (finished & 1u << CONTROL_IN) {
    usb_on_control_in();
  }
  if (finished & 1u << CONTROL_OUT) {
    usb_on_control_out();
  }
  if (finished & 1u << DATA_OUT) {
    receive_packet();
  }
  if (status & USB_BUS_RESET) {
    USB_ADDR_ENDP = 0;
    usb_configure(false);
    transmitted = written;
    last_packet_was_full = false;
  }
  if (status & USB_SETUP_REC) {
    usb_on_setup();
  }
  /* While the ring is full, the controller answers NAK and the host waits. */
  if (arrived - taken <= RING_BYTES - USB_PACKET_BYTES && usb_can_arm(DATA_OUT)) {
    usb_arm(DATA_OUT, USB_PACKET_BYTES);
  }
  if (usb_can_arm(DATA_IN)) {
    transmit_packet();
  }
}

bool line_active(void) {
  const bool wrote = written != written_when_asked;
  written_when_asked = written;
  return wrote || taken != arrived;
}

int lux_port_read(void) {
  const uint32_t place = taken;
  if (place == arrived) {
    return -1;
  }
  const uint8_t byte = incoming[place % RING_BYTES];
  taken = place + 1;
  /* There may be room for another packet now. */
  if (place % USB_PACKET_BYTES == 0) {
    raise_interrupt();
  }
  return byte;
}

uint16_t lux_port_room(void) { return (uint16_t)(RING_BYTES - (written - transmitted)); }

void lux_port_write(const uint8_t *bytes, uint16_t count) {
  uint32_t place = written;
  for (const uint8_t *end = bytes + count; bytes != end; bytes++) {
    outgoing[place++ % RING_BYTES] = *bytes;
  }
  written = place;
  raise_interrupt();
}
