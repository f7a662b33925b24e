/** Both ends of the wire protocol that firmware-interface/PROTOCOL.md specifies. */
package org.luxrig.rig.board;
