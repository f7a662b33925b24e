/** Trains a new model on a channel, and adapts a model to a rig, a capture, a run or a channel. */
package org.luxrig.internal.train;
