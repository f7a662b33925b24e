package org.luxrig.channel;

/** What carries the chips. */
public enum Medium {
  /** A chip is a level of light. */
  LIGHT,
  /** A chip is a number of molecules, which diffuse to a sphere that counts them. */
  DIFFUSION,
  /** A chip is one of two kinds of molecule, which drift and may overtake each other. */
  BROWNIAN
}
