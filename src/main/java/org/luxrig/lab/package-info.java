/** The Java API: one class for each command, and the types that those take and return. */
package org.luxrig.lab;
