/** Mathematical models of the way from an LED to a photodiode. */
package org.luxrig.channel;
