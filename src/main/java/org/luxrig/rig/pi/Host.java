package org.luxrig.rig.pi;

import com.pi4j.io.gpio.digital.DigitalOutputProvider;
import com.pi4j.io.spi.SpiProvider;

/** The Pi's SPI and GPIO devices, behind an interface so that tests can replace them. */
interface Host {
  String model();

  SpiProvider spi(SpiAddress address);

  DigitalOutputProvider gpio();

  /** Has a frame sent when the result is run, or when this process dies. */
  Runnable sendAtEnd(SpiAddress address, byte[] frame);

  /** Has a pin pulled low when the result is run, or when this process dies. */
  Runnable lowerAtEnd(int pin);
}
