package org.luxrig.link;

/**
 * An eye diagram, on a scale from 0 (off) to 1 (on).
 *
 * @param traces each from one chip before a sampling instant to one chip after it
 */
public record Eye(double[][] traces) {}
