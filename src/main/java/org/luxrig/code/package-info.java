/** The soft information that line decoders and error-correcting decoders exchange. */
package org.luxrig.code;
