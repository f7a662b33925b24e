package org.luxrig.rig.pi;

/** A chip as its pins see SPI mode 0, one clock at a time. */
interface ChipModel {
  /** Chip select falls. */
  void select();

  /** Takes DIN at a rising edge, and returns what DOUT shows at that edge. */
  boolean clock(boolean in);

  /** Chip select rises. */
  void deselect();
}
