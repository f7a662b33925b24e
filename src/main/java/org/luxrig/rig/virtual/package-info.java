/**
 * A simulated LED, room and photodiode behind the wire protocol. Only samples leave this package.
 */
package org.luxrig.rig.virtual;
