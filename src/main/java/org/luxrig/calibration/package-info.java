/** Fits a channel to what was sent and what arrived, and stores it. */
package org.luxrig.calibration;
