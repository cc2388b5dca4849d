namespace SarGpu;

/// <summary>Whose limits on SAR apply.</summary>
public enum Regulation
{
    /// <summary>Japan's Radio Equipment Regulations.</summary>
    Japan,

    /// <summary>The ICNIRP guidelines.</summary>
    Icnirp,

    /// <summary>The FCC of the United States.</summary>
    Fcc,

    /// <summary>ISED of Canada.</summary>
    Ised,
}

/// <summary>The part of the body that a limit is for. The head and the trunk share a limit.</summary>
public enum BodyRegion
{
    /// <summary>The head.</summary>
    Head,

    /// <summary>The trunk.</summary>
    Trunk,

    /// <summary>The limbs. The FCC counts the outer ear among them.</summary>
    Limbs,
}

/// <summary>Whom a limit is for.</summary>
public enum Exposure
{
    /// <summary>The general public.</summary>
    Public,

    /// <summary>Workers who know of the exposure.</summary>
    Occupational,
}
