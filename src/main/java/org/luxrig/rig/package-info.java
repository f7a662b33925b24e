/**
 * The rig interface and rig files. To add a kind of rig, implement {@link
 * org.luxrig.rig.RigProvider}.
 */
package org.luxrig.rig;
