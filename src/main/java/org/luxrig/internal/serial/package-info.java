/** What the serial rigs and the wire protocol share about serial lines. */
package org.luxrig.internal.serial;
