/**
 * Virtual generators and oscilloscopes, joined by a virtual rig's light path. They share no code
 * with any driver, so that a mistake in one is not repeated in the other.
 */
package org.luxrig.internal.virtual.instruments;
