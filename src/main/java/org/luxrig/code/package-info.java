/** What line codes and error-correcting codes pass to each other. */
package org.luxrig.code;
