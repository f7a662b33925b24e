/** Turns a measured frequency response into the echoes of a channel. */
package org.luxrig.internal.response;
