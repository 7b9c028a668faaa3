<?xml version="1.0" encoding="UTF-8"?>
<quiz identifier="{{ ident }}" xmlns="http://canvas.instructure.com/xsd/cccv1p0">
<title>{{ quiz.title }}</title>
<description></description>
<shuffle_answers>false</shuffle_answers>
<scoring_policy>keep_highest</scoring_policy>
<quiz_type>assignment</quiz_type>
<points_possible>{{ quiz.marks }}</points_possible>
<show_correct_answers>true</show_correct_answers>
<allowed_attempts>1</allowed_attempts>
<available>false</available>
</quiz>
