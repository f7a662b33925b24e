/** Line codes: pure maps between bits and on-off chips. */
package org.luxrig.code.line;
