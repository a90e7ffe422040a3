"""What the railML 3 reader reads, and what it knows to have no bearing on operation."""

from junctura.formats.signalled.vocabulary import RailmlVocabulary

_READ = """
    common topology geometry functionalInfrastructure interlocking network networkResource
    assetsForIL assetsForInterlocking routeReleaseGroupsRear name objectName assetName
    designator@entry level@descriptionLevel netElement@length associatedPositioningSystem
    elementCollectionOrdered elementCollectionUnordered elementPart elementA elementB
    netRelation@navigability,positionOnA,positionOnB intrinsicCoordinate@intrinsicCoord
    linearCoordinate linearCoordinateBegin linearCoordinateEnd *@measure *@positioningSystemRef
    geometricCoordinate@x,y coordinate@x,y *@refersToElement infrastructureVisualization
    visualization linearElementProjection spotElementProjection *@applicationDirection
    spotLocation@netElementRef,pos,intrinsicCoord linearLocation areaLocation *@belongsToParent
    associatedNetElement@netElementRef,keepsOrientation,sequence,posBegin,posEnd
    associatedNetElement@intrinsicCoordBegin,intrinsicCoordEnd
    track@type,mainDirection length@type,value line bufferStop border@isOpenEnd
    switchIS@continueCourse,branchCourse crossing leftBranch@branchingSpeed
    rightBranch@branchingSpeed straightBranch turningBranch *@netRelationRef
    signalIS isTrainMovementSignal@type trainDetectionElement@type derailerIS levelCrossingIS
    speedSection@maxSpeed,isTemporary validForSpeedProfile gradientCurve@gradient
    operationalPoint opEquipment ownsPlatform ownsTrack ownsStoppingPlace ownsInfrastructureElement
    platform platformEdge@belongsToPlatform ownsPlatformEdge stoppingPlace@platformEdgeRef
    allowsUsageOfPlatformEdge infrastructureState@value elementState@value validityTime
    period@from,to signalIL@function,sightDistance switchIL@typicalThrowTime,maxThrowTime
    movableCrossing@typicalThrowTime,maxThrowTime derailerIL levelCrossingIL destinationPoint
    refersTo branchLeft branchRight hasGaugeClearanceMarker route routeEntry routeExit
    facingSwitchInPosition@inPosition trailingSwitchInPosition@inPosition refersToSwitch
    tvdSection hasTvdSection hasDemarcatingTraindetector hasDemarcatingBufferstop
    overlap@length hasOverlap isLimitedBy conflictingRoute refersToRoute conflictsWithRoute
"""
_NO_BEARING = """
    organizationalUnits positioning projects specificInfrastructureManagers mileageChange
    underCrossing stationIndicator gmlLocation gmlLocations networkLocation external relation
    typeDesignator signalConstruction trackBegin trackEnd ownsSignal belongsToOperationalPoint
    hasIndication branchTip relatedToTrackAsset refersToStoppingPlace isEtcsSignal isMilepost
    isSpeedSignal isStopPost isAnnouncementSignal isCatenarySignal isDangerSignal
    isInformationSignal isLevelCrossingSignal isTrainRadioSignal isVehicleEquipmentSignal
    *@lateralSide *@lateralDistance *@mVersion designator@register border@type,externalRef
    bufferStop@type switchIS@type signalIS@isSwitchable signalIL@isVirtual,isNotWired
    derailerIS@derailSide,type,constructionType platformEdge@height platform@height
    gradientCurve@curveType stoppingPlace@isSignalized speedSection@isSignalized
"""

RAILML_3 = RailmlVocabulary(_READ, _NO_BEARING)
