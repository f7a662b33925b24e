/** The command line: it parses, calls {@code lab}, and prints. */
package org.luxrig.cli;
