namespace SarGpu;

/// <summary>The mass over which the absorbed power is held to the whole-body limit.</summary>
/// <param name="Kg">The mass in kilograms. Null takes that of the model's own tissue, for a model of a whole body.</param>
public readonly record struct BodyMass(double? Kg);
