/** Reads and writes users' files, and turns what is wrong with them into clear errors. */
package org.luxrig.format;
