package org.luxrig.report;

import org.luxrig.run.Point;

/** A point, and what to call it in a table or along an axis. */
public record Row(String label, Point point) {}
