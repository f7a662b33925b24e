/** Boards on a serial port. */
package org.luxrig.rig.serial;
