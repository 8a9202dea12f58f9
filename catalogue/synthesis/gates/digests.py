"""By qubits, the SHA-256 of the table of gates. No table with another one is ever used.

It is over the sorted pairs of fingerprint and gates, as little-endian 64-bit numbers. So it changes
with the fingerprint.
"""

DIGESTS = {
    2: "329b92d99875bbad2c17cf7f475b7a8f25b822dbfeefe6fd383203ae4abeca12",
    3: "bcef7605bd9b3417eb307ee62bc07276fcda86429647cdb5579790cb382436b5",
    4: "0850aa1d1950fa7dbb6c7dd2c272f3dba9b26240ca6cfe34895cac2d443fefeb",
    5: "0b92f2665b44bea83ddb8ef99897cca0c5e6a9136629807be9d9af2718bb3f0d",
    6: "bdc6906bacdbdd602fab5f3cc5c0b41787127d5ba9d65625ea1105b6a5cec984",
    7: "4a09cb3f5d9f0bc4cd037eab48463e292735b22b1c03d45638c2714ac0811960",
    8: "fc0ac57e6c03b73d8f67a99fc5c74937cc33789eb0c18f199f911c5e12d8d234",
    9: "08fa24afaba4b99804d434636c446ddb1017941a0496e27853198098f2710feb",
    10: "a8802182d5702f9de77247cad32aa2aa6d42e2f9b040f469327451182e0a9144",
}
