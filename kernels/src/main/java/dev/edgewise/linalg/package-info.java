/**
 * The linear-algebra core: blocks and BLAS calls on either back end, Gram matrices, sparse rows and
 * small factorisations. Uses no other Edgewise package.
 */
package dev.edgewise.linalg;
