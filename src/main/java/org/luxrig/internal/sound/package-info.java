/** A sound card as a rig: its output modulates the LED, and its input records the photodiode. */
package org.luxrig.internal.sound;
