/** A Raspberry Pi's own pins and SPI converters, timed in software. */
package org.luxrig.rig.pi;
