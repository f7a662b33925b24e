/** What every rig is to the rest of luxrig, and the files that describe rigs. */
package org.luxrig.rig;
