/**
 * Flags. One declaration gives a flag its command-line option, its key in an experiment file, its
 * help and its parser.
 */
package org.luxrig.internal.options;
