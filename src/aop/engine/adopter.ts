/** A subclass of this puts its #private fields on an existing object, where no key listing shows them. */
export class Adopter {
  constructor(adopted: object) {
    return adopted;
  }
}
