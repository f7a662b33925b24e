/** Finds the bias, amplitude and symbol rate at which a rig carries the most. */
package org.luxrig.internal.tune;
