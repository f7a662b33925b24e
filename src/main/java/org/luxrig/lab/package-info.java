/** The use cases, which the command line calls and which are also the Java API. */
package org.luxrig.lab;
