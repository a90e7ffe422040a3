"""What the railML 2 reader reads, and what it knows to have no bearing on operation."""

from junctura.formats.signalled.vocabulary import RailmlVocabulary

_READ = """
    tracks track@type,mainDir trackTopology trackElements ocsElements trackBegin trackEnd *@pos
    bufferStop openEnd macroscopicNode@ocpRef additionalName from to propOther@status
    switch@dir,trackContinueCourse,clearance,typicalThrowTime
    crossing@dir,type,trackContinueCourse,clearance,typicalThrowTime
    connection@orientation,course,passable,maxSpeed controller@typicalThrowTime
    signal@dir,type,function,sight trainDetector trackCircuitBorder derailer@dir
    levelCrossings levelCrossing gradientChange@dir,slope geoCoord@coord
    speedChange@dir,vMax,profileRef,trainCategory,etcsTrainCategory,mandatoryStop
    infraAttributes infraAttrGroupRef speed@vMax line trackRef radiusChange geoMapping
    ocp propEquipment crossSection@ocpRef platformEdge@ocpRef,length
    stopPost@ocpRef,platformEdgeRef visualization lineVis trackVis trackElementVis
    route@entryRef,exitRef,overlapEndRef switchAndPosition@switchRef,switchPosition
    area@type genericArea@type isLimitedBy
"""
_NO_BEARING = """
    *@absPos *@absPosOffset *@absDir *@controllerRef *@ocpStationRef *@side *@infrastructureRef
    mileageChange ownerChange owner bridge brigde designator lineSection ocpVis ocpRef propService
    signal/* additionalName@type geoCoord@extraHeight,epsgCode,heightEpsgCode
    signal@virtual,switchable,lamps,mounted,sigSystem,height derailer@derailSide,kind
    trainDetector@dir,detectionObject,medium,posInTrack,directionDetection,axleCounting
    trackCircuitBorder@dir,insulatedRail switch@type,remoteIndicated,trackContinueRadius
    crossing@remoteIndicated,trackContinueRadius connection@radius platformEdge@height,dir
    speedChange@signalised controller@technologyType levelCrossing@dir,angle,roadStartPos,roadEndPos
    crossSection@dir,type,ocpTrackID,ocpCenterSide stopPost@dir,virtual
"""

RAILML_2 = RailmlVocabulary(_READ, _NO_BEARING)
