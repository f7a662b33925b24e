/** Mathematical models of the channel from an LED to a photodiode. */
package org.luxrig.channel;
