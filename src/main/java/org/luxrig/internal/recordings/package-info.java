/** Recordings that luxrig simulates. This package is internal, and may change in any version. */
package org.luxrig.internal.recordings;
