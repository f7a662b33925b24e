/** Turns the channel that a user names into the points of a simulated sweep. */
package org.luxrig.internal.simulate;
