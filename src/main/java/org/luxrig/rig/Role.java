package org.luxrig.rig;

/** What a device is opened for. */
public enum Role {
  BOTH,
  TRANSMIT,
  RECEIVE;

  public boolean transmits() {
    return this != RECEIVE;
  }

  public boolean receives() {
    return this != TRANSMIT;
  }
}
