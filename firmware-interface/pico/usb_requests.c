/* Control transfers: the standard requests of USB 2.0 chapter 9, and those of a serial port. */
#include "usb.h"

#define TO_HOST 0x80u
#define LINE_CODING_BYTES 7u
#define ENDPOINT_HALT 0
#define REFUSED (-1)

/* bmRequestType, and then bRequest. */
enum {
  GET_DEVICE_STATUS = 0x8000,
  GET_INTERFACE_STATUS = 0x8100,
  GET_ENDPOINT_STATUS = 0x8200,
  CLEAR_ENDPOINT_FEATURE = 0x0201,
  SET_ENDPOINT_FEATURE = 0x0203,
  SET_ADDRESS = 0x0005,
  GET_DESCRIPTOR = 0x8006,
  GET_CONFIGURATION = 0x8008,
  SET_CONFIGURATION = 0x0009,
  GET_INTERFACE = 0x810A,
  SET_LINE_CODING = 0x2120,
  GET_LINE_CODING = 0xA121,
  SET_CONTROL_LINE_STATE = 0x2122,
};

static struct { uint16_t request, value, index, length; } setup;

static uint8_t reply[USB_LONGEST_DESCRIPTOR];
static unsigned reply_length, reply_sent;
static bool packet_due;

/* The line's settings change nothing, but a host may read them back. At first they are 1,000,000
 * baud, 8N1. */
static uint8_t line_coding[LINE_CODING_BYTES] = {0x40, 0x42, 0x0F, 0, 0, 0, 8};

static uint16_t setup_word(unsigned at) { return (uint16_t)(USB_RAM[at] | USB_RAM[at + 1] << 8); }

static int endpoint_request(void) {
  const unsigned endpoint = 2 * (setup.index & 0x7Fu) + (setup.index & TO_HOST ? 0 : 1);
  const bool is_control = endpoint < NOTIFY_IN;
  if (!is_control && !(usb_is_configured() &&
                       (endpoint == NOTIFY_IN || endpoint == DATA_IN || endpoint == DATA_OUT))) {
    return REFUSED;
  }
  if (setup.request == GET_ENDPOINT_STATUS) {
    reply[0] = usb_is_stalled(endpoint);
    return 2;
  }
  if (is_control || setup.value != ENDPOINT_HALT) {
    return REFUSED;
  }
  if (setup.request == SET_ENDPOINT_FEATURE) {
    usb_stall(endpoint);
  } else {
    usb_restart(endpoint, false);
  }
  return 0;
}

/* Carries out the request, and returns the length of its reply. */
static int answer(void) {
  const bool to_interface = usb_is_configured() && setup.index < INTERFACES;
  const bool to_port = to_interface && setup.index == CONTROL_INTERFACE;
  reply[0] = reply[1] = 0;
  switch (setup.request) {
  case GET_DEVICE_STATUS:
    return 2;
  case GET_INTERFACE_STATUS:
    return to_interface ? 2 : REFUSED;
  case GET_INTERFACE:
    return to_interface ? 1 : REFUSED;
  case GET_ENDPOINT_STATUS:
  case CLEAR_ENDPOINT_FEATURE:
  case SET_ENDPOINT_FEATURE:
    return endpoint_request();
  case SET_ADDRESS:
    return setup.value < 128 ? 0 : REFUSED;
  case GET_DESCRIPTOR: {
    const unsigned length =
        usb_descriptor((uint8_t)(setup.value >> 8), (uint8_t)setup.value, reply);
    return length > 0 ? (int)length : REFUSED;
  }
  case GET_CONFIGURATION:
    reply[0] = usb_is_configured();
    return 1;
  case SET_CONFIGURATION:
    if (setup.value > 1) {
      return REFUSED;
    }
    usb_configure(setup.value == 1);
    return 0;
  case GET_LINE_CODING:
    for (unsigned i = 0; i < LINE_CODING_BYTES; i++) {
      reply[i] = line_coding[i];
    }
    return to_port ? (int)LINE_CODING_BYTES : REFUSED;
  case SET_LINE_CODING:
    return to_port && setup.length == LINE_CODING_BYTES ? 0 : REFUSED;
  case SET_CONTROL_LINE_STATE:
    return to_port ? 0 : REFUSED;
  default:
    return REFUSED;
  }
}

/* A reply that is shorter than was asked for ends with a short packet, even an empty one. */
static void send_packet(void) {
  const unsigned left = reply_length - reply_sent;
  const unsigned count = left < USB_PACKET_BYTES ? left : USB_PACKET_BYTES;
  for (unsigned i = 0; i < count; i++) {
    usb_buffer(CONTROL_IN)[i] = reply[reply_sent++];
  }
  packet_due = count == USB_PACKET_BYTES && reply_sent < setup.length;
  usb_arm(CONTROL_IN, count);
}

void usb_on_setup(void) {
  setup.request = (uint16_t)(USB_RAM[0] << 8 | USB_RAM[1]);
  setup.value = setup_word(2);
  setup.index = setup_word(4);
  setup.length = setup_word(6);
  /* A SETUP packet abandons any transfer before it. Both later stages begin with DATA1. */
  usb_restart(CONTROL_IN, true);
  usb_restart(CONTROL_OUT, true);
  packet_due = false;
  const int length = answer();
  if (length == REFUSED) {
    usb_stall(CONTROL_IN);
    usb_stall(CONTROL_OUT);
    return;
  }
  reply_length = length < setup.length ? (unsigned)length : setup.length;
  reply_sent = 0;
  /* This takes SET_LINE_CODING's data, or the status stage of a reply, which a host may cut short.
   */
  if (setup.length > 0) {
    usb_arm(CONTROL_OUT, USB_PACKET_BYTES);
  }
  if (setup.request != SET_LINE_CODING) {
    send_packet();
  }
}

void usb_on_control_in(void) {
  if (setup.request == SET_ADDRESS) {
    /* The status stage still used the old address. */
    USB_ADDR_ENDP = setup.value;
  } else if (packet_due) {
    send_packet();
  }
}

void usb_on_control_out(void) {
  if (setup.request == SET_LINE_CODING) {
    for (unsigned i = 0; i < LINE_CODING_BYTES; i++) {
      line_coding[i] = usb_buffer(CONTROL_OUT)[i];
    }
    send_packet();
  }
}
