/** The live bench's worker thread and the state that its page shows. */
package org.luxrig.internal.bench;
