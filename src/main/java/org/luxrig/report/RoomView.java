package org.luxrig.report;

import org.luxrig.calibration.Calibration;
import org.luxrig.link.Eye;

/** A room as a rig saw it. */
public record RoomView(String name, Calibration calibration, Eye eye, Eye equalisedEye) {}
