package org.luxrig.rig;

/** Whether a device is opened to transmit, to receive, or for both. */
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
