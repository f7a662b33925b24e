package org.luxrig.rig.pi;

import com.pi4j.io.gpio.digital.DigitalOutputProvider;
import com.pi4j.io.spi.SpiProvider;

/** The computer that the parts are wired to. Each method throws if it cannot be used that way. */
interface Host {
  String model();

  SpiProvider spi(SpiAddress address);

  DigitalOutputProvider gpio();

  /** Has a frame sent when the result is run, or when this process dies. */
  Runnable sendAtEnd(SpiAddress address, byte[] frame);

  /** Has a pin pulled low when the result is run, or when this process dies. */
  Runnable lowerAtEnd(int pin);
}
