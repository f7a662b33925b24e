/**
 * Counts errors on a calibrated rig or in a recording, predicts the count from the calibration, and
 * replays stored captures.
 */
package org.luxrig.internal.measure;
