/** The room in which a virtual rig's receiver can be moved. */
package org.luxrig.internal.room;
