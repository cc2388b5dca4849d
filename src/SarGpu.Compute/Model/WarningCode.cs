using System.Text.Json.Serialization;

namespace SarGpu.Compute.Model;

/// <summary>
/// Every kind of warning. Users see a name as <c>peak-at-grid-edge</c> and write scripts against it, so none is ever
/// renamed. <c>docs/warnings.md</c> gives each one's cause and remedy.
/// </summary>
[JsonConverter(typeof(JsonStringEnumConverter<WarningCode>))]
internal enum WarningCode
{
    // Reading a file
    OptionNotApplied,
    QuantityAssumed,
    EdgesInferred,
    SarAssumedLocal,
    PointsWithoutValue,
    StatementNotUsed,
    LinkNotFollowed,
    OutputNotRead,
    DumpModeUnknown,
    FrequencyUnitGuessed,
    FieldIsReal,

    // Materials
    MaterialsFinerThanField,
    MaterialsCoverPart,
    ZerosCountedAsTissue,
    ConductivityOfOtherFrequency,
    DensityIsMask,
    LightCellsDropped,
    DensityBorrowed,
    ConductivityBorrowed,
    BodiesDiffer,
    MetalCountedAsTissue,
    LosslessCountedAsTissue,
    AirCountedAsTissue,
    MaterialsPerComponent,
    MaterialsMisplaced,
    BodyTooHeavy,

    // Summing sources
    SarAddsAsPower,
    PhaseHasNoEffect,
    PowerAppliedTwice,
    FrequenciesNearlyEqual,
    FrequencyAssumed,
    CovarianceAcrossFrequencies,
    FrequencyNamesDiffer,
    PhasesLookLikeRadians,
    SourcesInTextOrder,
    SourcePowerAssumed,

    // Resampling
    RemapNotAligned,
    InputOnOtherGrid,
    ResamplingChangedTotals,
    InputTooCoarse,
    InterfacesMoved,
    LayersUnsampled,
    FieldsCoarsened,
    PointsMayBeNodes,

    // The body and its cubes
    FieldsUnnormalised,
    AbsorbsMoreThanFed,
    CellsTooCoarse,
    CellsWithoutCube,
    MemorySlowsJob,
    PeakAtGridEdge,
    DensityTooLow,
    NoTissue,

    // Scans
    LateralStepsTooCoarse,
    DepthStepsTooCoarse,
    FirstPointTooDeep,
    PeakUnresolved,
    PeakAtScanEdge,
    ScanTooSmall,
    ScanOfOtherFrequency,
    DepthReversed,
    ReadingDropped,
    ScanPointsMissing,
    ScanPositionsOffGrid,
    ScanStatementNotApplied,
    StatedValueMismatch,

    // Multi-band studies and limits
    FrequencyBelowRange,
    InducedFieldNotJudged,
    FrequencyAboveRange,
    NoLimit,
    BandsShareFrequency,
    AreaZoomMismatch,
    BandExceedsSum,
    AreaDepthsDiffer,
    PeakWithoutZoom,
    ZoomsMismatch,
    VolumeMismatch,
    VolumeMissesPeak,
    MethodsDisagree,
    ChannelsNotCombined,
    ConditionNotAssessed,
    FrequencyOutsideChannels,
    MassDiffersFromLimit,

    // SAR matrices
    SettingsAmplifyNoise,
    FitMissesReadings,
    FitPredictsNegativeSar,
    MatricesPartial,
    MatricesAreBounds,
    MatricesUnstated,
    MatricesMixed,

    // Ports and codebooks
    PortsActive,
    AbsorbedExceedsAccepted,
    SParametersInterpolated,
    CodebookPowerAssumed,
    RowsAssumed,

    // The machine, batches and figures
    DevicePassedOver,
    FontMissing,
    DeviceAbsent,
    EarlierRelease,
    OutputNotReplaced,
}
