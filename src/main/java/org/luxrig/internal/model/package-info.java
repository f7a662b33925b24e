/** The learned model of a link: which samples some chips give, and how likely a residual is. */
package org.luxrig.internal.model;
