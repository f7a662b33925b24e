/** Two devices as one rig: one transmits and the other receives, each on its own clock. */
package org.luxrig.rig.split;
