/** The simulated light path of a virtual rig, from the LED's drive to the receiver's output. */
package org.luxrig.internal.virtual;
