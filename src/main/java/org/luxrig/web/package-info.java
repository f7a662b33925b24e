/** The live bench's page and its routes. It parses, calls {@code lab}, and answers. */
package org.luxrig.web;
