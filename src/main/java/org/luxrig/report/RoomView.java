package org.luxrig.report;

import org.luxrig.calibration.Calibration;
import org.luxrig.link.Eye;

/** What a report shows of a calibrated room: its calibration and its eye diagrams. */
public record RoomView(String name, Calibration calibration, Eye eye, Eye equalisedEye) {}
