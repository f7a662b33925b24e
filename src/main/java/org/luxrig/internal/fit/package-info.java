/** Learns a link's non-linear memory and its noise from known chips and their samples. */
package org.luxrig.internal.fit;
