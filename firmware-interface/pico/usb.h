/* A full-speed USB device with one CDC-ACM serial port. All of this runs in the USB interrupt. */
#ifndef LUXRIG_USB_H
#define LUXRIG_USB_H

#include "pico.h"

#define USB_PACKET_BYTES 64u

/* Endpoints, by the controller's index: twice the number, plus 1 for OUT. */
enum { CONTROL_IN, CONTROL_OUT, NOTIFY_IN, DATA_IN = 4, DATA_OUT, ENDPOINT_INDICES };
enum { CONTROL_INTERFACE, DATA_INTERFACE, INTERFACES };
enum { BULK = 2, INTERRUPT };

/* usb_controller.c */
void usb_connect(void);
volatile uint8_t *usb_buffer(unsigned endpoint);
/* Gives the buffer to the controller: `length` bytes to send, or room for that many. */
void usb_arm(unsigned endpoint, unsigned length);
bool usb_can_arm(unsigned endpoint);
unsigned usb_received(unsigned endpoint);
/* Takes back the buffer, ends a stall, and sets the data toggle. */
void usb_restart(unsigned endpoint, bool data1);
void usb_stall(unsigned endpoint);
bool usb_is_stalled(unsigned endpoint);
/* Turns the serial port's endpoints on or off. */
void usb_configure(bool on);
bool usb_is_configured(void);

/* usb_descriptors.c: copies a descriptor, and returns its length, or 0 if there is none. */
#define USB_LONGEST_DESCRIPTOR 67u
unsigned usb_descriptor(uint8_t type, uint8_t index, uint8_t *copy);

/* usb_requests.c: control transfers. */
void usb_on_setup(void);
void usb_on_control_in(void);
void usb_on_control_out(void);

#endif
