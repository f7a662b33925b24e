/** The ways from chips to aligned samples: a simulated channel, or bursts over a rig. */
package org.luxrig.link;
