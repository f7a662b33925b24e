/* What the device tells a host about itself (USB 2.0 section 9.6, and CDC 1.2 with PSTN 1.2). */
#include "usb.h"

#define WORD(value) (uint8_t)(value), (uint8_t)((value) >> 8)
#define ADDRESS(endpoint) ((endpoint) / 2 | ((endpoint) % 2 ? 0 : 0x80))

/* Raspberry Pi's identifiers for a Pico that is a plain serial port. */
#define VENDOR 0x2E8A
#define PRODUCT 0x000A
#define US_ENGLISH 0x0409

enum { DEVICE = 1, CONFIGURATION, STRING, INTERFACE, ENDPOINT, CLASS_INTERFACE = 0x24 };
enum { COMMUNICATIONS = 2, ABSTRACT_CONTROL = 2, DATA = 10 };

// clang-format off
static const uint8_t device[] = {
    18, DEVICE, WORD(0x0200), COMMUNICATIONS, 0, 0, USB_PACKET_BYTES,
    WORD(VENDOR), WORD(PRODUCT), WORD(0x0100),
    1, 2, 0, /* the strings of the maker and the product, and no serial number */
    1,       /* configurations */
};

static const uint8_t configuration[] = {
    9, CONFIGURATION, WORD(USB_LONGEST_DESCRIPTOR), INTERFACES, 1, 0, 0x80, 100 / 2, /* 100 mA from the bus */
    9, INTERFACE, CONTROL_INTERFACE, 0, 1, COMMUNICATIONS, ABSTRACT_CONTROL, 0, 0,
    5, CLASS_INTERFACE, 0, WORD(0x0120),                      /* header */
    5, CLASS_INTERFACE, 1, 0, DATA_INTERFACE,                 /* call management: none */
    4, CLASS_INTERFACE, 2, 2,                                 /* it takes the line's settings */
    5, CLASS_INTERFACE, 6, CONTROL_INTERFACE, DATA_INTERFACE, /* union */
    7, ENDPOINT, ADDRESS(NOTIFY_IN), INTERRUPT, WORD(16), 255,
    9, INTERFACE, DATA_INTERFACE, 0, 2, DATA, 0, 0, 0,
    7, ENDPOINT, ADDRESS(DATA_OUT), BULK, WORD(USB_PACKET_BYTES), 0,
    7, ENDPOINT, ADDRESS(DATA_IN), BULK, WORD(USB_PACKET_BYTES), 0,
};
// clang-format on

static const uint8_t languages[] = {4, STRING, WORD(US_ENGLISH)};
static const char maker[] = "luxrig";
static const char product[] = "luxrig on the Raspberry Pi Pico";

_Static_assert(sizeof configuration == USB_LONGEST_DESCRIPTOR, "wTotalLength");
_Static_assert(2 * sizeof product <= USB_LONGEST_DESCRIPTOR, "the product's name is too long");

static unsigned copy_bytes(const uint8_t *bytes, unsigned count, uint8_t *copy) {
  for (unsigned i = 0; i < count; i++) {
    copy[i] = bytes[i];
  }
  return count;
}

static unsigned copy_as_utf16(const char *text, uint8_t *copy) {
  unsigned length = 2;
  for (; *text; text++) {
    copy[length++] = (uint8_t)*text;
    copy[length++] = 0;
  }
  copy[0] = (uint8_t)length;
  copy[1] = STRING;
  return length;
}

unsigned usb_descriptor(uint8_t type, uint8_t index, uint8_t *copy) {
  switch (type << 8 | index) {
  case DEVICE << 8:
    return copy_bytes(device, sizeof device, copy);
  case CONFIGURATION << 8:
    return copy_bytes(configuration, sizeof configuration, copy);
  case STRING << 8:
    return copy_bytes(languages, sizeof languages, copy);
  case STRING << 8 | 1:
    return copy_as_utf16(maker, copy);
  case STRING << 8 | 2:
    return copy_as_utf16(product, copy);
  default:
    return 0;
  }
}
